/** The UDP transport. It adds no byte to a datagram, and never looks inside one. */
@NullMarked
package dev.earshot.udp;

import org.jspecify.annotations.NullMarked;
