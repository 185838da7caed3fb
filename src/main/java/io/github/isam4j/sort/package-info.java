/** External mergesort within a memory budget. Uses {@code format} and all below it. */
@NullMarked
package io.github.isam4j.sort;

import org.jspecify.annotations.NullMarked;
