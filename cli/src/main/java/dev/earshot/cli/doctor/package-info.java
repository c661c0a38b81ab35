/**
 * {@code earshot doctor}: gathers evidence of why nodes do not meet, and diagnoses it.
 *
 * <p>May use {@code dev.earshot.cli.common}.
 */
@NullMarked
package dev.earshot.cli.doctor;

import org.jspecify.annotations.NullMarked;
