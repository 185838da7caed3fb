/**
 * How a database is stored in one index: the catalog of its names, and each named index as a key
 * space. Uses {@code engine} and all below it, and is not exported. docs/format-databases.md has
 * the bytes.
 */
@NullMarked
package io.github.isam4j.catalog;

import org.jspecify.annotations.NullMarked;
