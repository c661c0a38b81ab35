/**
 * Maps and caches with a bound, whose order of eviction is the same on every run.
 *
 * <p>May use only the API.
 */
@NullMarked
package dev.earshot.toolkit.table;

import org.jspecify.annotations.NullMarked;
