/**
 * The Reorganizer: when it runs, the merge of the overflow into the next prime area, and the switch
 * to that. Uses {@code view} and all below it.
 */
@NullMarked
package io.github.isam4j.reorganize;

import org.jspecify.annotations.NullMarked;
