/**
 * The airtime of datagrams on radios, and what a rate and a duty allow.
 *
 * <p>May use only the API.
 */
@NullMarked
package dev.earshot.toolkit.radio;

import org.jspecify.annotations.NullMarked;
