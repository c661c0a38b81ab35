package dev.earshot.mail.store;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import java.util.concurrent.atomic.AtomicLong;

/** The meters of mail, which exist also before any mail does. */
public final class MailMeters {
  public final Counter copies;
  public final Counter delivered;
  public final Counter unreadable;

  final Counter expired;
  final Counter displaced;
  final Counter diskErrors;
  final AtomicLong carriedBytes;
  final AtomicLong waitingBytes;

  public MailMeters(Context context) {
    copies = context.counter("mail.copies");
    delivered = context.counter("mail.delivered");
    unreadable = context.counter("mail.dropped", "reason", "unreadable");
    expired = context.counter("mail.dropped", "reason", "expired");
    displaced = context.counter("mail.dropped", "reason", "displaced");
    diskErrors = context.counter("mail.disk.errors");
    carriedBytes = gauge(context, "mail.carried.bytes");
    waitingBytes = gauge(context, "mail.waiting.bytes");
  }

  private static AtomicLong gauge(Context context, String name) {
    AtomicLong value = new AtomicLong();
    context.gauge(name, value::get);
    return value;
  }
}
