/**
 * How a table lies in its index, and reading it without the application's functions. The tables and
 * the command line share this; it is not exported. docs/format-tables.md has the bytes.
 */
@NullMarked
package io.github.isam4j.table.layout;

import org.jspecify.annotations.NullMarked;
