package dev.earshot.udp.socket;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;

/** The transport's counters. */
public record UdpMeters(
    Counter sent, Counter skipped, Counter openErrors, Counter sendErrors, Counter resolveErrors) {
  public static UdpMeters of(Context context) {
    return new UdpMeters(
        context.counter("udp.datagrams.sent"),
        context.counter("udp.datagrams.skipped"),
        context.counter("udp.errors", "operation", "open"),
        context.counter("udp.errors", "operation", "send"),
        context.counter("udp.errors", "operation", "resolve"));
  }
}
