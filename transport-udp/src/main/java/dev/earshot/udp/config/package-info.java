/**
 * Works out from the settings and the host's interfaces which sockets to open.
 *
 * <p>May use only the API.
 */
@NullMarked
package dev.earshot.udp.config;

import org.jspecify.annotations.NullMarked;
