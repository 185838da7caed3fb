package io.github.isam4j.prime;

/**
 * The neighbouring groups of a cluster in which a key can be, as positions in their stream.
 *
 * @param boundaryBytes how many leading bytes the key shares with the cluster's boundary key
 */
record Span(long start, long end, int boundaryBytes) {}
