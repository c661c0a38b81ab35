/**
 * The airtime of datagrams on radios.
 *
 * <p>May use only the API.
 */
@NullMarked
package dev.earshot.toolkit.radio;

import org.jspecify.annotations.NullMarked;
