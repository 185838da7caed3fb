/**
 * Turns the text of a cell into a key, whose bytes sort as the text, number or date does. This
 * package knows nothing of files, and is not exported. docs/format-indexed-files.md has the bytes.
 */
@NullMarked
package io.github.isam4j.flatfile.key;

import org.jspecify.annotations.NullMarked;
