package dev.earshot.core.session;

import static dev.earshot.core.session.Header.NO_TOPIC;

import dev.earshot.EarshotException;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.core.crypto.NoiseIx;
import dev.earshot.core.crypto.Sha256;
import dev.earshot.core.metrics.Drops;
import dev.earshot.core.metrics.Drops.Reason;
import dev.earshot.core.security.MessageReplayFilter;
import dev.earshot.core.security.SealingKeys;
import dev.earshot.core.security.SignedPayload.MessageId;
import dev.earshot.spi.Context;
import dev.earshot.spi.Limits;
import dev.earshot.spi.Recipient;
import dev.earshot.spi.Recipient.Verdict;
import dev.earshot.spi.Reply;
import dev.earshot.spi.RouteProtocol;
import dev.earshot.spi.Signatures.Purpose;
import dev.earshot.spi.Text;
import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Answers other nodes' handshakes, and opens what comes in their sessions. */
final class Responder {
  /** Anyone can begin a session in any name, so those have a table apart until they are used. */
  private static final int MAX_UNUSED = 4_096;

  private static final int MAX_NOTICES = 1_024;

  private record Key(NodeId peer, int session) {}

  /** A session, and the name of its initiator's run, which nobody with another key can pose as. */
  private record Inbound(Session session, long series) {}

  private record Notice(NodeId to, Header header) {}

  private final Context context;
  private final RouteProtocol route;
  private final SealingKeys keys;
  private final SealingPolicy policy;
  private final Drops drops;
  private final Recipient app;
  private final SealedAnswers answers = new SealedAnswers();
  private final BoundedMap<Key, Inbound> unused;
  private final BoundedMap<Key, Inbound> used;
  private final MessageReplayFilter delivered = new MessageReplayFilter();
  private final Set<Notice> noticesUnderWay = new HashSet<>();

  Responder(
      Context context,
      RouteProtocol route,
      SealingKeys keys,
      SealingPolicy policy,
      Drops drops,
      Recipient app) {
    this.context = context;
    this.route = route;
    this.keys = keys;
    this.policy = policy;
    this.drops = drops;
    this.app = app;
    long lifetime = 3 * policy.renewalNanos;
    unused = new BoundedMap<>(MAX_UNUSED, lifetime, context::nanos);
    used = new BoundedMap<>(3 * Limits.NODES, lifetime, context::nanos);
  }

  void forgetExpired() {
    unused.removeExpired();
    used.removeExpired();
  }

  /** To its sender, a refusal looks as if nobody listened. */
  Verdict onHandshake(NodeId from, ByteBuffer in, Reply<byte[]> answer) {
    if (!context.signatures().shows(from)) {
      return refuse(Reason.UNVERIFIED);
    }
    if (!keys.hasIdentity()) {
      answer.fail(EarshotException.Reason.OTHER, "It has no identity");
      return Verdict.TAKEN;
    }
    byte[] first = Wire.getRest(in);
    byte[] prologue = keys.binding(Initiator.USE, from, context.self().id());
    NoiseIx.Response response =
        keys.charge(
            () -> new NoiseIx(prologue, keys.own(), keys.ephemeral()).respond(first, new byte[0]));
    if (response == null) {
      return refuse(Reason.MALFORMED);
    }
    NoiseIx.Result result = response.result();
    if (!keys.admits(from, result.remoteKey())) {
      return refuseForged("handshake", from);
    }
    Session session = new Session(result, context.nanos());
    long series = ByteBuffer.wrap(Sha256.hash(result.remoteKey(), result.payload())).getLong();
    unused.put(new Key(from, session.id), new Inbound(session, series));
    answer.complete(response.message());
    return Verdict.TAKEN;
  }

  /** Takes a sealed message or, given a reply, a sealed request. */
  Verdict onSealed(Message carried, byte[] sealed, @Nullable Reply<byte[]> answer) {
    NodeId from = carried.sender();
    ByteBuffer in = ByteBuffer.wrap(sealed);
    Header header = Header.read(in);
    Key key = new Key(from, header.session());
    Inbound proven = used.get(key);
    Inbound inbound = proven != null ? proven : unused.get(key);
    if (inbound == null) {
      tellUnknown(from, header);
      return Verdict.NO_LISTENER;
    }
    Session.Content content = inbound.session().open(header, sealed, in.position());
    if (content == null) {
      return refuseForged("sealed message", from);
    }
    if (proven == null) {
      unused.remove(key);
      used.put(key, inbound);
      policy.onSealed(from);
    }
    Purpose purpose = answer == null ? Purpose.MESSAGE : Purpose.REQUEST;
    MessageId id = new MessageId(inbound.series(), header.serial());
    if (!delivered.isNew(from, purpose, content.topic(), id)) {
      return refuse(Reason.DUPLICATE);
    }
    Message message = Message.of(from, content.payload(), carried.hops()).asSealed();
    Verdict verdict =
        answer == null
            ? app.offer(content.topic(), message)
            : answers.ask(app, content.topic(), message, inbound.session(), header, answer);
    if (verdict == Verdict.TAKEN) {
      delivered.add(from, purpose, content.topic(), id);
    }
    return verdict;
  }

  /** The sender offers a refused message again with a back-off, which spaces these too. */
  private void tellUnknown(NodeId to, Header refused) {
    Notice notice =
        new Notice(to, new Header(Header.UNKNOWN_SESSION, refused.session(), refused.serial()));
    if (noticesUnderWay.size() < MAX_NOTICES && noticesUnderWay.add(notice)) {
      RouteCall call =
          new RouteCall(
              receipt -> noticesUnderWay.remove(notice),
              (reason, text) -> noticesUnderWay.remove(notice));
      route.send(to, NO_TOPIC, notice.header().toBytes(), null, call.forReceipt());
    }
  }

  private Verdict refuseForged(String what, NodeId from) {
    context.warnOnce(
        "forged",
        "A %s in the name of %s is not made with that id's key, and is refused. It is forged, or that node lacks the right identity."
            .formatted(what, Text.quote(from.value())));
    return refuse(Reason.FORGED);
  }

  private Verdict refuse(Reason reason) {
    drops.count(reason);
    return Verdict.NO_LISTENER;
  }
}
