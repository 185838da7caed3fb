package io.github.isam4j.overflow;

/**
 * All of a record but its key and its value. {@link OverflowRecord} has the layout and the meaning
 * of the pointers.
 *
 * @param replacedLength the length of the value that the record replaces or deletes, or 0
 */
public record RecordHeader(
    Change change,
    long position,
    int keyLength,
    int valueLength,
    int replacedLength,
    long previous,
    long older,
    long jump,
    int jumpLevel) {}
