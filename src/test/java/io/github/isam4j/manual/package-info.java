/** Runs the Java examples of the pages under docs/. */
package io.github.isam4j.manual;
