/**
 * Simulated networks for Earshot's own tests. It is not published.
 *
 * <p>May use {@link dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.testkit;

import org.jspecify.annotations.NullMarked;
