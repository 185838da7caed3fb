/**
 * How a table is stored in its index, and how to read the table without the application's key
 * functions. It is not exported. docs/format-tables.md has the bytes.
 */
@NullMarked
package io.github.isam4j.table.layout;

import org.jspecify.annotations.NullMarked;
