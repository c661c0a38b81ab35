package dev.earshot.core.mail;

import static java.util.Objects.requireNonNull;

import dev.earshot.EarshotException.Reason;
import dev.earshot.Mail;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.Posting;
import dev.earshot.Subscription;
import dev.earshot.core.calls.Calls;
import dev.earshot.core.config.Setup;
import dev.earshot.core.link.LocalRun;
import dev.earshot.core.security.SealingKeys;
import dev.earshot.core.service.Services;
import dev.earshot.core.thread.CallQueue;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Limits;
import dev.earshot.spi.MailProtocol;
import dev.earshot.spi.Setting;
import dev.earshot.spi.Text;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The app's calls for mail. */
public final class MailCalls implements Mail {
  public static final Setting<String> FOLDER = Setting.of("mail.folder", "", Function.identity());

  private final MailNode node;
  private final Calls calls;
  private final ProtocolThread loop;
  private final LocalRun self;
  private final SealingKeys keys;
  private final AtomicLong serial = new AtomicLong();

  public MailCalls(
      Setup setup,
      Calls calls,
      ProtocolThread loop,
      Services services,
      LocalRun self,
      SealingKeys keys) {
    node = new MailNode(setup, calls, loop, services);
    this.calls = calls;
    this.loop = loop;
    this.self = self;
    this.keys = keys;
  }

  /** Locks the folder and has the provider read it, on the thread that starts the node. */
  public void open() {
    node.open();
  }

  /** Lets the listeners finish, while the protocol thread can still record that they have. */
  public void stopDelivering() {
    node.stopDelivering();
  }

  /** Writes what is left to write, frees the folder, and fails the open postings. */
  public void close() {
    node.close();
  }

  @Override
  public Posting post(NodeId to, String topic, byte[] payload, Duration lifetime) {
    return submit(to, null, topic, payload, lifetime);
  }

  @Override
  public Posting post(
      NodeId to, String readerKey, String topic, byte[] payload, Duration lifetime) {
    keys.checkReaderKey(requireNonNull(readerKey, "readerKey"));
    return submit(to, readerKey, topic, payload, lifetime);
  }

  private Posting submit(
      NodeId to, @Nullable String readerKey, String topic, byte[] payload, Duration lifetime) {
    requireNonNull(to, "to");
    String name = Limits.name("topic", topic, Limits.KEY_BYTES);
    check(requireNonNull(payload, "payload"), requireNonNull(lifetime, "lifetime"));
    MailProtocol protocol = node.protocol();
    Postings postings = node.postings();
    long id = Hashes.of(self.run(), serial.getAndIncrement());
    boolean sealed = readerKey != null || keys.sealsFor(to);
    Postings.Entry entry = postings.create(id, to, sealed, readerKey, payload.length);
    if (calls.isClosed()) {
      entry.refuse(Reason.CLOSED, "The node is closed.");
    } else if (keys.isRequired() && !entry.isSealed()) {
      entry.refuse(
          Reason.OTHER,
          "With sealed.only, mail for %s needs an identity here, and a trusted key for that id."
              .formatted(Text.quote(to.value())));
    } else if (postings.admit(entry)) {
      byte[] copy = payload.clone();
      node.call(() -> protocol.post(entry, name, copy, lifetime));
    }
    return entry.view;
  }

  private static void check(byte[] payload, Duration lifetime) {
    if (payload.length > Limits.PAYLOAD_BYTES) {
      throw new IllegalArgumentException(
          "The payload of mail takes up to 64 KiB, not " + payload.length + " bytes");
    }
    if (lifetime.compareTo(MailProtocol.MAX_LIFETIME) > 0
        || lifetime.compareTo(Duration.ofMillis(1)) < 0) {
      throw new IllegalArgumentException(
          "The lifetime of mail must be from 1 ms to 30 days, not " + lifetime);
    }
  }

  @Override
  public List<Posting> outbox() {
    node.protocol();
    return node.postings().list();
  }

  @Override
  public Subscription onMail(String topic, Consumer<Message> listener) {
    String name = Limits.name("topic", topic, Limits.KEY_BYTES);
    requireNonNull(listener, "listener");
    MailProtocol protocol = node.protocol();
    if (calls.isClosed()) {
      throw new IllegalStateException("The node is closed.");
    }
    Subscription added = node.listeners().add(name, listener);
    CallQueue.Entry notice = new CallQueue.Entry(() -> protocol.onListener(name));
    loop.calls().add(notice);
    return () -> {
      added.close();
      loop.calls().undo(notice, () -> {});
    };
  }
}
