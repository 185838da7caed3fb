/**
 * Lets one public package build the types of another, whose constructors users must not see. It is
 * not exported. Each interface here is implemented by the class {@code Internals} of the package
 * that it opens up, and counts as a part of that package.
 */
@NullMarked
package io.github.isam4j.access;

import org.jspecify.annotations.NullMarked;
