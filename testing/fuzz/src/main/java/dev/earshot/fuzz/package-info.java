/** Jazzer targets: one for each way by which bytes from outside reach a decoder. */
@NullMarked
package dev.earshot.fuzz;

import org.jspecify.annotations.NullMarked;
