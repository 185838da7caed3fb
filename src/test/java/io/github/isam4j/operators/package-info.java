/** What operators, applications and platforms do around an index, on the real disk. */
package io.github.isam4j.operators;
