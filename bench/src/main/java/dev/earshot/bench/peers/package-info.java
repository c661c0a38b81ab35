/**
 * Earshot beside JGroups, scalecube-cluster, JmDNS, Serf, Zenoh and babeld, as real processes.
 *
 * <p>May use {@code dev.earshot.bench}, {@code dev.earshot.lab} and {@code dev.earshot.sim}.
 */
@NullMarked
package dev.earshot.bench.peers;

import org.jspecify.annotations.NullMarked;
