/**
 * The open index on bytes: it opens and closes the parts below, and gives writers their turns. Uses
 * {@code reorganize}, {@code repair} and all below them.
 */
@NullMarked
package io.github.isam4j.engine;

import org.jspecify.annotations.NullMarked;
