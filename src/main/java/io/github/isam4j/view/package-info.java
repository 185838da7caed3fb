/**
 * What readers see and how it changes: the manifest, views and scans over them, commits, and the
 * first files of a new index. Uses {@code prime} and {@code overflow}.
 */
@NullMarked
package io.github.isam4j.view;

import org.jspecify.annotations.NullMarked;
