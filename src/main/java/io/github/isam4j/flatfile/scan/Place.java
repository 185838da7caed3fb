package io.github.isam4j.flatfile.scan;

/** Where a record begins: its byte from 0, and its line (or fixed-length record) from 1. */
public record Place(long position, long line) {}
