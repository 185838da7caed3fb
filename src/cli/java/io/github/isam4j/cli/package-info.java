/**
 * The {@code isam} command, which uses only the library's public API. The command and the libraries
 * that it needs are only in {@code isam4j-cli.jar}. Start at {@link io.github.isam4j.cli.Isam}.
 */
@NullMarked
package io.github.isam4j.cli;

import org.jspecify.annotations.NullMarked;
