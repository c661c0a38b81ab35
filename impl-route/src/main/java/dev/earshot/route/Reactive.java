package dev.earshot.route;

import dev.earshot.EarshotException.Reason;
import dev.earshot.Echo;
import dev.earshot.Message;
import dev.earshot.NodeId;
import dev.earshot.route.delivery.Answers;
import dev.earshot.route.delivery.Outgoing.Outcome;
import dev.earshot.route.delivery.Outgoing.RetryPolicy;
import dev.earshot.route.delivery.Receiver;
import dev.earshot.route.delivery.Requests;
import dev.earshot.route.delivery.Sender;
import dev.earshot.route.routing.RouteDiscovery;
import dev.earshot.route.routing.Router;
import dev.earshot.route.wire.DeliveryReport;
import dev.earshot.route.wire.MessageBody;
import dev.earshot.route.wire.Packet;
import dev.earshot.spi.Context;
import dev.earshot.spi.Link;
import dev.earshot.spi.MalformedFrameException;
import dev.earshot.spi.Recipient;
import dev.earshot.spi.Recipient.Verdict;
import dev.earshot.spi.Reply;
import dev.earshot.spi.RouteProtocol;
import dev.earshot.toolkit.wire.Wire;
import java.nio.ByteBuffer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Joins the layers, and hands each frame and call to the one that it concerns. */
final class Reactive implements RouteProtocol, Router.Endpoint {

  private final Context context;
  private final Router router;
  private final RouteDiscovery discovery;
  private final Sender sender;
  private final Receiver receiver;
  private final Requests requests;
  private final Answers answers;
  private final Pings pings;
  private @Nullable Recipient recipient;

  Reactive(Context context) {
    this.context = context;
    router = new Router(context, this);
    discovery = new RouteDiscovery(context, router);
    sender = new Sender(context, router, discovery, ReactiveProvider.TIMEOUT);
    receiver = new Receiver(context, router, this::take);
    requests = new Requests(context, sender);
    answers = new Answers(context, sender);
    pings = new Pings(context, sender, discovery.shortest);
  }

  @Override
  public boolean usesSideLinks() {
    return true;
  }

  @Override
  public void deliverTo(Recipient recipient) {
    this.recipient = recipient;
  }

  @Override
  public void send(
      NodeId to, String topic, byte[] payload, @Nullable Duration keepTrying, Reply<Void> receipt) {
    Outcome outcome =
        new Outcome() {
          @Override
          public void delivered() {
            receipt.complete(null);
          }

          @Override
          public void failed(Reason reason, String message) {
            receipt.fail(reason, message);
          }
        };
    MessageBody body =
        new MessageBody(MessageBody.MESSAGE, context.self().id(), topic, 0, 0, payload);
    RetryPolicy retryPolicy = keepTrying == null ? RetryPolicy.WHILE_MOVING : RetryPolicy.HELD;
    long nanos = keepTrying == null ? 0 : nanos(keepTrying);
    receipt.onCancel(sender.send(to, body, retryPolicy, nanos, outcome)::close);
  }

  @Override
  public void request(
      NodeId to, String topic, byte[] payload, Duration timeout, Reply<byte[]> answer) {
    requests.request(to, topic, payload, nanos(timeout), answer);
  }

  @Override
  public void ping(NodeId to, Reply<Echo> echo) {
    pings.ping(to, echo);
  }

  @Override
  public void onFrame(Link from, ByteBuffer frame) {
    switch (Wire.getByte(frame)) {
      case Packet.HOP -> {
        if (router.hops.accept(from, frame)) {
          onHop(from, frame);
        }
      }
      case Packet.ACK -> router.hops.onAck(from, frame);
      case Packet.ROUTE_REQUEST -> discovery.onRequest(from, frame);
      default -> throw new MalformedFrameException("unknown kind of route frame");
    }
  }

  private void onHop(Link from, ByteBuffer frame) {
    int kind = Wire.getByte(frame.mark());
    if (kind == Packet.ROUTE_REQUEST) {
      discovery.onRequest(from, frame);
    } else {
      Wire.require(kind > Packet.ROUTE_REQUEST, "hop within a hop");
      router.onPacket(from, frame.reset());
    }
  }

  @Override
  public void onPacket(ByteBuffer packet) {
    long source = Packet.from(packet);
    ByteBuffer rest = Packet.rest(packet);
    context.noteRoute(source, Packet.hops(packet));
    switch (Packet.kind(packet)) {
      case Packet.FRAGMENT -> receiver.onFragment(source, Packet.hops(packet), rest);
      case Packet.POLL -> receiver.onPoll(source, rest);
      case Packet.CANCEL -> receiver.onCancel(source, rest);
      case Packet.REPORT -> {
        pings.beforeReport(Packet.hops(packet));
        sender.onReport(source, DeliveryReport.read(rest));
      }
      default -> throw new MalformedFrameException("unknown kind of packet");
    }
  }

  private Verdict take(MessageBody body, int hops) {
    if (body.isReply()) {
      requests.onReply(body);
      return Verdict.TAKEN;
    }
    if (recipient == null) {
      return Verdict.NO_LISTENER;
    }
    Message message = Message.of(body.sender(), body.payload(), hops);
    return body.kind() == MessageBody.REQUEST
        ? answers.onRequest(body, message, recipient)
        : recipient.offer(body.topic(), message);
  }

  @Override
  public void onRouteChanged(long to) {
    sender.onRouteChanged(to);
  }

  @Override
  public void onPresenceChanged() {
    sender.onPresenceChanged();
  }

  @Override
  public void onBeaconInterval() {
    router.trim();
    discovery.trim();
    receiver.trim();
  }

  @Override
  public void onLinkUp(Link link) {
    router.onLinkUp(link);
  }

  @Override
  public void onLinkDown(Link link, Link.End end) {
    router.onLinkDown(link);
  }

  private static long nanos(Duration time) {
    return (time.compareTo(Sender.LONGEST) < 0 ? time : Sender.LONGEST).toNanos();
  }
}
