/**
 * The exceptions, all unchecked and all under {@link io.github.isam4j.error.IsamException}. Uses no
 * other package.
 *
 * <p>A caller's own mistakes get the JDK's exceptions instead: {@code IllegalArgumentException} for
 * a value past a limit, {@code IllegalStateException} for use after close, and {@code
 * UnsupportedOperationException} for a write to a read-only index. Long work that an interrupt
 * stops throws {@code CancellationException}, and leaves the flag set.
 */
@NullMarked
package io.github.isam4j.error;

import org.jspecify.annotations.NullMarked;
