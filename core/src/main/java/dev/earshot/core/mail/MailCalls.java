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
import dev.earshot.core.service.SharedRoute;
import dev.earshot.core.thread.CallQueue;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Folder;
import dev.earshot.spi.Hashes;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Link;
import dev.earshot.spi.MailProtocol;
import dev.earshot.spi.MailProtocol.Outgoing;
import dev.earshot.spi.Setting;
import dev.earshot.spi.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The app's calls for mail, and the node as its mail provider sees it. */
public final class MailCalls implements Mail, MailProtocol.Node {
  public static final Setting<String> FOLDER = Setting.of("mail.folder", "", Function.identity());

  private final Setup setup;
  private final Calls calls;
  private final ProtocolThread loop;
  private final Services services;
  private final LocalRun self;
  private final SealingKeys keys;
  private final AtomicLong serial = new AtomicLong();
  private @Nullable Folder folder;
  private @Nullable DiskFolder locked;
  private @Nullable Parts parts;

  /** Made at the first use, so that a node without mail starts no slower. */
  private final class Parts {
    final DiskQueue disk = new DiskQueue(setup.host().listeners(), loop::report);
    final MailListeners listeners = new MailListeners(calls, loop);
    final Postings postings =
        new Postings(setup.host(), calls, posting -> call(() -> protocol().cancel(posting)));
  }

  public MailCalls(
      Setup setup,
      Calls calls,
      ProtocolThread loop,
      Services services,
      LocalRun self,
      SealingKeys keys) {
    this.setup = setup;
    this.calls = calls;
    this.loop = loop;
    this.services = services;
    this.self = self;
    this.keys = keys;
  }

  /** Locks the folder and has the provider read it, on the thread that starts the node. */
  public void open() {
    MailProtocol protocol = services.find(MailProtocol.class);
    if (protocol == null) {
      return;
    }
    folder = setup.given(Folder.class).orElse(null);
    String path = setup.settings().get(FOLDER);
    if (folder == null && !path.isEmpty()) {
      folder = locked = DiskFolder.open(Path.of(path));
    }
    if (folder != null) {
      setup.host().onCrash(this::onCrash);
    }
    protocol.open(this);
    SharedRoute route = services.route();
    if (route != null) {
      route.deliverMailTo(protocol);
    }
  }

  /** Lets the listeners finish, while the protocol thread can still record that they have. */
  public void stopDelivering() {
    Parts used = partsIfUsed();
    if (used != null) {
      used.listeners.stop();
    }
  }

  /** Writes what is left to write, frees the folder, and fails the open postings. */
  public void close() {
    Parts used = partsIfUsed();
    if (used != null) {
      used.disk.finish();
    }
    unlock();
    if (used != null) {
      used.postings.close(
          folder == null
              ? "The node was closed, and has no mail.folder to keep its mail in."
              : "The node was closed. What was stored goes on in its next run.");
    }
  }

  private void onCrash() {
    parts().disk.abandon();
    unlock();
  }

  private void unlock() {
    DiskFolder held = locked;
    locked = null;
    try {
      if (held != null) {
        held.unlock();
      }
    } catch (IOException e) {
      loop.report(e);
    }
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
    MailProtocol protocol = protocol();
    Postings postings = parts().postings;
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
      call(() -> protocol.post(entry, name, copy, lifetime));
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
    protocol();
    return parts().postings.list();
  }

  @Override
  public Subscription onMail(String topic, Consumer<Message> listener) {
    String name = Limits.name("topic", topic, Limits.KEY_BYTES);
    requireNonNull(listener, "listener");
    MailProtocol protocol = protocol();
    if (calls.isClosed()) {
      throw new IllegalStateException("The node is closed.");
    }
    Subscription added = parts().listeners.add(name, listener);
    CallQueue.Entry notice = new CallQueue.Entry(() -> protocol.onListener(name));
    loop.calls().add(notice);
    return () -> {
      added.close();
      loop.calls().undo(notice, () -> {});
    };
  }

  private void call(Runnable task) {
    loop.calls().add(new CallQueue.Entry(task));
  }

  private MailProtocol protocol() {
    return services.require(MailProtocol.class);
  }

  private synchronized Parts parts() {
    if (parts == null) {
      parts = new Parts();
    }
    return parts;
  }

  private synchronized @Nullable Parts partsIfUsed() {
    return parts;
  }

  @Override
  public Optional<Folder> folder() {
    return Optional.ofNullable(folder);
  }

  @Override
  public void onDiskThread(Runnable work) {
    parts().disk.add(work);
  }

  @Override
  public void onProtocolThread(Runnable task) {
    loop.execute(task);
  }

  @Override
  public Outgoing restore(long id, NodeId reader, boolean sealed, int bytes) {
    Postings.Entry entry = parts().postings.create(id, reader, sealed, null, bytes);
    entry.markStored();
    parts().postings.add(entry);
    return entry;
  }

  @Override
  public boolean listens(String topic) {
    return parts().listeners.has(topic);
  }

  @Override
  public void deliver(String topic, Message mail, Runnable onDelivered, Runnable onRefused) {
    parts().listeners.deliver(topic, mail, onDelivered, onRefused);
  }

  @Override
  public boolean hasRoutes() {
    return services.route() != null;
  }

  @Override
  public Subscription sendRouted(NodeId to, byte[] frame, Runnable onEnd) {
    RoutedSend send = new RoutedSend(loop, onEnd);
    requireNonNull(services.route()).sendMail(to, frame, send);
    return send;
  }

  @Override
  public boolean wasAirUsedSince(long nanos, @Nullable Link except) {
    return services.otherTraffic().wasSeenSince(nanos, except);
  }
}
