package io.github.isam4j;

import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.Segment;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.concurrent.atomic.AtomicLong;

/** Counts the reads and the appended bytes of a file system. */
public final class CountingStorage {
  private CountingStorage() {}

  static FileSystem over(FileSystem storage, AtomicLong reads, AtomicLong appendedBytes) {
    return wrap(FileSystem.class, storage, "", reads, appendedBytes);
  }

  /** Counts only the reads of segments whose names have this part. */
  public static FileSystem ofReads(FileSystem storage, String part, AtomicLong reads) {
    return wrap(FileSystem.class, storage, part, reads, new AtomicLong());
  }

  private static <T> T wrap(
      Class<T> type, Object target, String part, AtomicLong reads, AtomicLong appended) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              if (method.getName().equals("read")
                  && ((Segment) target).path().toString().contains(part)) {
                reads.incrementAndGet();
              } else if (method.getName().equals("append")) {
                appended.addAndGet((Integer) arguments[2]);
              }
              try {
                Object result = method.invoke(target, arguments);
                Class<?> returned = method.getReturnType();
                boolean opens = returned == Container.class || returned == Segment.class;
                return opens ? wrap(returned, result, part, reads, appended) : result;
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            }));
  }
}
