/**
 * How a database lies in one index: the catalog of its names, and each named index as a key space.
 * It is not exported. docs/format-databases.md has the bytes.
 */
@NullMarked
package io.github.isam4j.catalog;

import org.jspecify.annotations.NullMarked;
