/**
 * Reads users' text files and tables, with errors that name the file and the line.
 *
 * <p>May use {@code dev.earshot.sim.mobility} and {@code dev.earshot.sim.time}.
 */
@NullMarked
package dev.earshot.sim.text;

import org.jspecify.annotations.NullMarked;
