package io.github.isam4j.kafka;

import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.ReadOnlySessionStore;
import org.apache.kafka.streams.state.SessionStore;
import org.jspecify.annotations.Nullable;

/** Kafka's session store. An entry's time is the end of its session. */
class IsamSessionStore extends IsamTimedStore implements SessionStore<Bytes, byte[]> {
  IsamSessionStore(StoreSpec spec) {
    super(spec);
  }

  private IsamSessionStore(IsamSessionStore store, IsolationLevel level) {
    super(store, level);
  }

  @Override
  public ReadOnlySessionStore<Bytes, byte[]> readOnly(IsolationLevel level) {
    return new IsamSessionStore(this, level);
  }

  @Override
  public void put(Windowed<Bytes> session, byte @Nullable [] aggregate) {
    writeOrDrop(loggedKey(session), aggregate);
  }

  @Override
  public void remove(Windowed<Bytes> session) {
    write(loggedKey(session), null);
  }

  private static byte[] loggedKey(Windowed<Bytes> session) {
    return TimeLayout.sessionKey(
        required(session.key()), session.window().start(), session.window().end());
  }

  @Override
  public byte @Nullable [] fetchSession(Bytes key, long start, long end) {
    return lookUp(TimeLayout.sessionKey(required(key), start, end));
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> fetch(Bytes key) {
    return findSessions(key, 0, Long.MAX_VALUE);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetch(Bytes key) {
    return backwardFindSessions(key, 0, Long.MAX_VALUE);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> fetch(
      @Nullable Bytes low, @Nullable Bytes high) {
    return find(low, high, 0, Long.MAX_VALUE, false);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFetch(
      @Nullable Bytes low, @Nullable Bytes high) {
    return find(low, high, 0, Long.MAX_VALUE, true);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> findSessions(
      Bytes key, long earliestEnd, long latestStart) {
    return find(required(key), key, earliestEnd, latestStart, false);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFindSessions(
      Bytes key, long earliestEnd, long latestStart) {
    return find(required(key), key, earliestEnd, latestStart, true);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> findSessions(
      @Nullable Bytes low, @Nullable Bytes high, long earliestEnd, long latestStart) {
    return find(low, high, earliestEnd, latestStart, false);
  }

  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> backwardFindSessions(
      @Nullable Bytes low, @Nullable Bytes high, long earliestEnd, long latestStart) {
    return find(low, high, earliestEnd, latestStart, true);
  }

  /** Finds the sessions that close. It shows expired ones too, as long as their segment lives. */
  @Override
  public KeyValueIterator<Windowed<Bytes>, byte[]> findSessions(long earliestEnd, long latestEnd) {
    return new TimedIterator<>(
        shared,
        () ->
            new StoreIterator<>(
                state(),
                layout.byTime()
                    ? scanTimes(earliestEnd, latestEnd, false)
                    : scanKeys(null, null, earliestEnd, latestEnd, false),
                stored ->
                    matches(stored, null, null, earliestEnd, latestEnd)
                        ? sessionOf(stored)
                        : null));
  }

  private KeyValueIterator<Windowed<Bytes>, byte[]> find(
      @Nullable Bytes low,
      @Nullable Bytes high,
      long earliestEnd,
      long latestStart,
      boolean reversed) {
    return iterator(
        low, high, () -> select(low, high, shownFrom(earliestEnd), latestStart, reversed));
  }

  private StoreIterator<Windowed<Bytes>> select(
      @Nullable Bytes low,
      @Nullable Bytes high,
      long earliestEnd,
      long latestStart,
      boolean reversed) {
    return new StoreIterator<>(
        state(),
        scanKeys(low, high, earliestEnd, Long.MAX_VALUE, reversed),
        stored ->
            TimeLayout.isByKey(stored)
                    && matches(stored, low, high, earliestEnd, Long.MAX_VALUE)
                    && TimeLayout.sessionStartOf(stored) <= latestStart
                ? sessionOf(stored)
                : null);
  }

  private Windowed<Bytes> sessionOf(byte[] stored) {
    return new Windowed<>(
        layout.keyOf(stored),
        new SessionWindow(TimeLayout.sessionStartOf(stored), layout.timeOf(stored)));
  }
}
