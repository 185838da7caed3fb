package io.github.isam4j.example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.github.isam4j.Codec;
import io.github.isam4j.IndexView;
import io.github.isam4j.IsamIndex;
import java.lang.reflect.Method;
import java.util.List;
import org.junit.jupiter.api.Test;

/** An index inherits its reads from a hidden class, which must not get in a user's way. */
class OutsideViewTest {
  /** Reflection refuses a hidden class's method, unless a public class has a bridge to it. */
  @Test
  void inheritedReadsCanBeCalledByReflection() throws Exception {
    for (Method read : IndexView.class.getMethods()) {
      Method inherited = IsamIndex.class.getMethod(read.getName(), read.getParameterTypes());
      assertEquals(IsamIndex.class, inherited.getDeclaringClass(), read::toString);
    }
  }

  @Test
  void anIndexAndItsSnapshotHaveAPublicTypeInCommon() {
    try (var index = IsamIndex.inMemory(Codec.INT, Codec.INT);
        var before = index.snapshot()) {
      index.put(1, 1);
      var views = List.of(before, index);
      assertEquals(List.of(0L, 1L), views.stream().map(view -> view.size()).toList());
    }
  }
}
