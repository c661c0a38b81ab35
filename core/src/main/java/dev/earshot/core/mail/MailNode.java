package dev.earshot.core.mail;

import static java.util.Objects.requireNonNull;

import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.core.calls.Calls;
import dev.earshot.core.config.Setup;
import dev.earshot.core.service.Services;
import dev.earshot.core.service.SharedRoute;
import dev.earshot.core.session.RouteCall;
import dev.earshot.core.thread.CallQueue;
import dev.earshot.core.thread.ProtocolThread;
import dev.earshot.spi.Folder;
import dev.earshot.spi.Link;
import dev.earshot.spi.MailProtocol;
import dev.earshot.spi.MailProtocol.Outgoing;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The node as its mail provider sees it, from the locking of the folder to its release. */
final class MailNode implements MailProtocol.Node {
  private final Setup setup;
  private final Calls calls;
  private final ProtocolThread loop;
  private final Services services;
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

  MailNode(Setup setup, Calls calls, ProtocolThread loop, Services services) {
    this.setup = setup;
    this.calls = calls;
    this.loop = loop;
    this.services = services;
  }

  void open() {
    MailProtocol protocol = services.find(MailProtocol.class);
    if (protocol == null) {
      return;
    }
    folder = setup.given(Folder.class).orElse(null);
    String path = setup.settings().get(MailCalls.FOLDER);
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

  void stopDelivering() {
    Parts used = partsIfUsed();
    if (used != null) {
      used.listeners.stop();
    }
  }

  void close() {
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

  void call(Runnable task) {
    loop.calls().add(new CallQueue.Entry(task));
  }

  MailProtocol protocol() {
    return services.require(MailProtocol.class);
  }

  Postings postings() {
    return parts().postings;
  }

  MailListeners listeners() {
    return parts().listeners;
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
    Postings.Entry entry = postings().create(id, reader, sealed, null, bytes);
    entry.markStored();
    postings().add(entry);
    return entry;
  }

  @Override
  public boolean listens(String topic) {
    return listeners().has(topic);
  }

  @Override
  public void deliver(String topic, Message mail, Runnable onDelivered, Runnable onRefused) {
    listeners().deliver(topic, mail, onDelivered, onRefused);
  }

  @Override
  public boolean hasRoutes() {
    return services.route() != null;
  }

  @Override
  public Subscription sendRouted(NodeId to, byte[] frame, Runnable onEnd) {
    // Mail has its own replies and retries, so a failure is an end like any other.
    RouteCall call =
        new RouteCall(receipt -> loop.after(0, onEnd), (reason, text) -> loop.after(0, onEnd));
    requireNonNull(services.route()).sendMail(to, frame, call.forReceipt());
    return call::cancel;
  }

  @Override
  public boolean wasAirUsedSince(long nanos, @Nullable Link except) {
    return services.otherTraffic().wasSeenSince(nanos, except);
  }
}
