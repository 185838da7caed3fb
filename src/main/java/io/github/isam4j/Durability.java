package io.github.isam4j;

/** What a write that has returned is promised to survive. */
public enum Durability {
  /**
   * A write survives a killed process as soon as it has returned. It survives power loss once
   * {@link IsamIndex#sync} or {@link IsamIndex#close} has returned.
   */
  PROCESS,

  /**
   * A write also survives power loss as soon as it has returned. That costs a sync for each commit,
   * but writers that wait at the same time share one sync.
   */
  SYNC
}
