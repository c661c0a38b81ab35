/**
 * Direct messages, in three layers. {@code Hops} carries packets over one link, and repeats those
 * that are lost. {@code Router} and {@code Discovery} find and follow routes, in the manner of
 * AODV. {@code Sender} and {@code Receiver} make messages of the packets: whole, in order and once.
 */
@NullMarked
package dev.earshot.route;

import org.jspecify.annotations.NullMarked;
