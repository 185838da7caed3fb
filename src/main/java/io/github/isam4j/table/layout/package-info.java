/**
 * How a table lies in its index, and reading it without the application's functions. It is not
 * exported. docs/format-tables.md has the bytes.
 */
@NullMarked
package io.github.isam4j.table.layout;

import org.jspecify.annotations.NullMarked;
