/**
 * Cases of the shared channel again, on ns-3's 802.11b, as a check on Earshot's own simulator, and
 * presence as a gate for ns-3's AODV.
 *
 * <p>May use {@code dev.earshot.bench}, {@code dev.earshot.bench.air} and {@code dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.bench.ns3;

import org.jspecify.annotations.NullMarked;
