package io.github.isam4j;

import io.github.isam4j.error.StorageException;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.Segment;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;

/** Storage on the heap that refuses to let a container grow past a quota. */
final class QuotaStorage {
  private final long quotaBytes;
  private final boolean tellsFreeSpace;

  QuotaStorage(long quotaBytes, boolean tellsFreeSpace) {
    this.quotaBytes = quotaBytes;
    this.tellsFreeSpace = tellsFreeSpace;
  }

  /** A new and empty one. */
  FileSystem fileSystem() {
    return wrap(FileSystem.class, FileSystem.memory(), null);
  }

  private <T> T wrap(Class<T> type, Object target, Container container) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              if (method.getName().equals("usableBytes")) {
                return tellsFreeSpace ? quotaBytes - container.sizeBytes() : Long.MAX_VALUE;
              } else if (method.getName().equals("append")
                  && container.sizeBytes() + (Integer) arguments[2] > quotaBytes) {
                throw new StorageException("No space left on device");
              }
              try {
                Object result = method.invoke(target, arguments);
                Class<?> returned = method.getReturnType();
                return returned == Container.class
                    ? wrap(returned, result, (Container) result)
                    : returned == Segment.class ? wrap(returned, result, container) : result;
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            }));
  }
}
