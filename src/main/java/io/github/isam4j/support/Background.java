package io.github.isam4j.support;

import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * The few daemon threads that do the background work of all indexes. They end when they are idle.
 */
public final class Background {
  private static final int IDLE_SECONDS = 1;

  public static final ScheduledExecutorService POOL = newPool();

  /**
   * Threads for short tasks that must start at once, and that nobody may interrupt. There are as
   * many as there are such tasks.
   */
  public static final Executor MAPPERS =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          IDLE_SECONDS,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          new Daemons("isam4j-mapper"));

  record Daemons(String name) implements ThreadFactory {
    @Override
    public Thread newThread(Runnable task) {
      var thread = new Thread(null, task, name, 0, false);
      thread.setDaemon(true);
      thread.setContextClassLoader(Background.class.getClassLoader());
      return thread;
    }
  }

  private Background() {}

  private static ScheduledExecutorService newPool() {
    int threads = Math.max(2, Math.min(4, Runtime.getRuntime().availableProcessors() / 2));
    var pool = new ScheduledThreadPoolExecutor(threads, new Daemons("isam4j-reorganizer"));
    pool.setKeepAliveTime(IDLE_SECONDS, TimeUnit.SECONDS);
    pool.allowCoreThreadTimeOut(true);
    pool.setRemoveOnCancelPolicy(true);
    return pool;
  }
}
