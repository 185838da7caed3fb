package io.github.isam4j.kafka;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.api.Test;

class StagedWritesTest {
  private final TimeLayout layout = new TimeLayout(TimeLayout.Kind.SESSIONS, 60_000, false);
  private final StagedWrites staged = new StagedWrites(layout, -1);

  @Test
  void aDeleteUndoesAPutThatTheIndexHasNeverSeen() {
    stage(new byte[1]);
    stage(null);
    assertEquals(0, staged.waiting().count());
  }

  @Test
  void aDeleteWaitsForTheIndexIfAFailedSpillMayHaveWrittenThePut() {
    stage(new byte[1]);
    staged.startWritingInParts();
    stage(null);
    assertEquals(1, staged.waitingDeletes());
  }

  private void stage(byte[] value) {
    byte[] session = TimeLayout.sessionKey(Bytes.wrap(new byte[] {7}), 10, 20);
    layout.writes(session, value).forEach(staged::add);
  }
}
