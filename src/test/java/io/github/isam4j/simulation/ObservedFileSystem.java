package io.github.isam4j.simulation;

import io.github.isam4j.simulation.Step.Kind;
import io.github.isam4j.storage.Container;
import io.github.isam4j.storage.FileSystem;
import io.github.isam4j.storage.Segment;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * Shows an observer each step of a real file system, just before it is taken. What operators do to
 * a directory depends on inodes, mappings and the system's locks, which no model on the heap has.
 */
public final class ObservedFileSystem {
  private static final Map<String, Kind> OF_CONTAINER =
      Map.of(
          "lock", Kind.LOCK,
          "list", Kind.LIST,
          "create", Kind.CREATE,
          "open", Kind.OPEN,
          "openForAppend", Kind.OPEN,
          "rename", Kind.RENAME,
          "delete", Kind.DELETE,
          "sync", Kind.SYNC_CONTAINER);

  private static final Map<String, Kind> OF_SEGMENT =
      Map.of("append", Kind.APPEND, "sync", Kind.SYNC, "map", Kind.MAP);

  private final Consumer<Step> observer;
  private final AtomicLong stepCount = new AtomicLong();

  private ObservedFileSystem(Consumer<Step> observer) {
    this.observer = observer;
  }

  public static FileSystem over(FileSystem storage, Consumer<Step> observer) {
    return new ObservedFileSystem(observer).wrap(FileSystem.class, storage);
  }

  private <T> T wrap(Class<T> type, Object target) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              announce(target, method.getName(), arguments);
              try {
                Object result = method.invoke(target, arguments);
                Class<?> returned = method.getReturnType();
                boolean opens = returned == Container.class || returned == Segment.class;
                return opens ? wrap(returned, result) : result;
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            }));
  }

  private void announce(Object target, String method, Object[] arguments) {
    if (target instanceof Segment segment && OF_SEGMENT.containsKey(method)) {
      announce(OF_SEGMENT.get(method), segment.path());
    } else if (target instanceof Container container && OF_CONTAINER.containsKey(method)) {
      String name = arguments == null ? "" : (String) arguments[arguments.length - 1];
      announce(OF_CONTAINER.get(method), container.path().resolve(name));
    }
  }

  private void announce(Kind kind, Path path) {
    observer.accept(new Step(stepCount.getAndIncrement(), kind, path));
  }
}
