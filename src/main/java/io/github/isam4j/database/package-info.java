/**
 * Several named indexes and tables in one directory, which can be changed in one commit and read as
 * of one moment. Start with {@link io.github.isam4j.database.IsamDatabase}.
 */
@NullMarked
package io.github.isam4j.database;

import org.jspecify.annotations.NullMarked;
