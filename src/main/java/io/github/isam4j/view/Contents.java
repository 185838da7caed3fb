package io.github.isam4j.view;

import io.github.isam4j.entry.EntrySource;
import org.jspecify.annotations.Nullable;

/**
 * Entries in key order that never change: those of a view, or those that a transaction's writes
 * make of a view. A range has the keys from {@code low} up to, but not including, {@code high}, and
 * a null {@code high} is past all keys.
 */
public interface Contents {

  long count(byte[] low, byte @Nullable [] high);

  EntrySource scan(byte[] low, byte @Nullable [] high, boolean reversed);
}
