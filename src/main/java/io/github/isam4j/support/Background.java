package io.github.isam4j.support;

import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * The few daemon threads that do the background work of all indexes. They end when they are idle.
 */
public final class Background {
  public static final ScheduledExecutorService POOL = newPool();

  private Background() {}

  private static ScheduledExecutorService newPool() {
    int threads = Math.max(2, Math.min(4, Runtime.getRuntime().availableProcessors() / 2));
    var pool =
        new ScheduledThreadPoolExecutor(
            threads,
            task -> {
              var thread = new Thread(null, task, "isam4j-reorganizer", 0, false);
              thread.setDaemon(true);
              thread.setContextClassLoader(Background.class.getClassLoader());
              return thread;
            });
    pool.setKeepAliveTime(1, TimeUnit.SECONDS);
    pool.allowCoreThreadTimeOut(true);
    pool.setRemoveOnCancelPolicy(true);
    return pool;
  }
}
