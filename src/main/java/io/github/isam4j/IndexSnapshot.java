package io.github.isam4j;

import io.github.isam4j.support.KeepsFiles;
import io.github.isam4j.support.Unreachable;
import io.github.isam4j.view.PinnedView;
import io.github.isam4j.view.View;
import java.lang.ref.Cleaner;

/**
 * Reads one view, and holds its generation. Were this class public, the type that Java infers for
 * "an index or a snapshot" would be {@link DecodingView}, which users cannot name.
 */
final class IndexSnapshot<K, V> extends DecodingView<K, V> implements Snapshot<K, V>, KeepsFiles {
  private final PinnedView hold;
  private final Cleaner.Cleanable release;

  /** Negative until it is known. That of a named index may have to be counted. */
  private volatile long size = -1;

  IndexSnapshot(PinnedView hold, DecodingView<K, V> index) {
    super(index.raw, hold, index.keys.codec(), index.values);
    this.hold = hold;
    this.release = Unreachable.watch(this, hold::close);
  }

  @Override
  public void letFilesGo() {
    hold.letFilesGo();
  }

  @Override
  long sizeOf(View view) {
    if (size < 0) {
      size = super.sizeOf(view);
    }
    return size;
  }

  @Override
  public void close() {
    release.clean();
  }
}
