package io.github.isam4j.flatfile.scan;

/**
 * What detection has settled about a file, so that it is read the same way ever after.
 *
 * @param dialect with its encoding and delimiter
 * @param width the cells of the header, or else of most rows
 * @param start the header, or else the first record: what follows a byte-order mark and a title
 */
public record Layout(Dialect dialect, int width, Place start) {}
