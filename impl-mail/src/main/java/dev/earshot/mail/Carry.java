package dev.earshot.mail;

import static java.util.Objects.requireNonNull;

import dev.earshot.Message;
import dev.earshot.mail.exchange.Meetings;
import dev.earshot.mail.store.MailMeters;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.MailProtocol;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Notes whom the node meets, and builds all else only once there is mail or a folder. */
final class Carry implements MailProtocol {
  private final Context context;
  private final MailMeters meters;
  private @Nullable Node node;
  private @Nullable Meetings meetings;
  private @Nullable Mailer mailer;

  Carry(Context context) {
    this.context = context;
    meters = new MailMeters(context);
  }

  @Override
  public void open(Node node) {
    this.node = node;
    if (node.folder().isPresent()) {
      mailer().load(node.folder().get());
    }
  }

  @Override
  public boolean usesSideLinks() {
    return true;
  }

  @Override
  public void onStart() {
    if (mailer != null) {
      mailer.onStart();
    }
  }

  @Override
  public void post(Outgoing posting, String topic, byte[] payload, Duration lifetime) {
    mailer().outbox.post(posting, topic, payload, lifetime);
  }

  @Override
  public void cancel(Outgoing posting) {
    mailer().outbox.cancel(posting);
  }

  @Override
  public void onListener(String topic) {
    if (mailer != null) {
      mailer.inbox.deliverNext(topic);
    }
  }

  @Override
  public void onFrame(Link from, ByteBuffer frame) {
    mailer().exchange.onFrame(from, frame);
  }

  @Override
  public void onRouted(Message frame) {
    // The route provider is in the middle of a delivery, and must not be called back from it.
    context.after(0, () -> mailer().onRouted(frame));
  }

  @Override
  public void onLinkUp(Link link) {
    meetings().note(link);
    if (mailer != null) {
      mailer.exchange.onLinkUp(link);
    }
  }

  @Override
  public void onLinkDown(Link link, Link.End end) {
    meetings().note(link);
    if (mailer != null) {
      mailer.exchange.onLinkDown(link);
    }
  }

  @Override
  public void onPresenceChanged() {
    if (mailer != null) {
      mailer.exchange.reviewSoon();
    }
  }

  @Override
  public void onBeaconInterval() {
    if (mailer != null) {
      mailer.store.onBeaconInterval();
    }
  }

  @Override
  public void onClose() {
    if (mailer != null) {
      mailer.onClose();
    }
  }

  private Meetings meetings() {
    if (meetings == null) {
      meetings = new Meetings(context);
    }
    return meetings;
  }

  private Mailer mailer() {
    if (mailer == null) {
      mailer = new Mailer(context, requireNonNull(node), meetings(), meters);
    }
    return mailer;
  }
}
