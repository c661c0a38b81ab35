/**
 * The tests that every provider of a kind must pass. Each provider's module extends them.
 *
 * <p>May use {@link dev.earshot.testkit} and {@link dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.testkit.contract;

import org.jspecify.annotations.NullMarked;
