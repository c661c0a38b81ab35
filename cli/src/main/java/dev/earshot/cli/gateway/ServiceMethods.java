package dev.earshot.cli.gateway;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.Subscription;
import dev.earshot.cli.common.Json;
import dev.earshot.cli.common.JsonForms;
import dev.earshot.services.Advertisement;
import dev.earshot.services.Forwarding;
import dev.earshot.services.Service;
import dev.earshot.services.ServiceInstance;
import dev.earshot.services.ServiceView;
import dev.earshot.services.Services;
import dev.earshot.toolkit.table.BoundedMap;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** The methods for services. */
final class ServiceMethods {
  private static final int KEPT_VIEWS = 100;

  private final Earshot node;
  private final Program program;

  /** The latest stay open, so that asking again sends nothing and picks take turns. */
  private final BoundedMap<Optional<String>, ServiceView> kept = new BoundedMap<>(KEPT_VIEWS);

  private ServiceMethods(Earshot node, Program program) {
    this.node = node;
    this.program = program;
    kept.onEviction((name, view) -> view.close());
  }

  static void addTo(Methods methods, Earshot node, Program program) {
    ServiceMethods calls = new ServiceMethods(node, program);
    methods.add(
        "advertise", "name port instanceName? attributes? overMesh? allow?", calls::advertise);
    methods.addAction("setHealthy", "handle healthy", calls::setHealthy);
    methods.addAsync("services", "name? where?", calls::list);
    methods.add("watchServices", "name? where?", calls::watch);
    methods.addAsync("pick", "name where?", calls::pick);
    methods.add("forward", "name where? port?", calls::forward);
  }

  private Json advertise(Params params) throws IOException {
    Service service = Service.of(params.text("name"), params.integer("port"));
    service = params.optionalText("instanceName").map(service::named).orElse(service);
    for (Map.Entry<String, String> attribute : params.textsByKey("attributes").entrySet()) {
      service = service.with(attribute.getKey(), attribute.getValue());
    }
    if (params.has("allow")) {
      service =
          service.overMeshForVerified(params.texts("allow").stream().map(NodeId::of).toList());
    }
    Service whole = params.flag("overMesh") ? service.overMesh() : service;
    return program.handles.open(handle -> Services.on(node).advertise(whole));
  }

  private void setHealthy(Params params) {
    if (!(program.handles.get(params.integer("handle")) instanceof Advertisement advertisement)) {
      throw new IllegalArgumentException("That handle is not one that advertise gave");
    }
    advertisement.setHealthy(params.flag("healthy"));
  }

  private CompletableFuture<Json> list(Params params) {
    return whenReady(params, view -> toJson(view.includingUnhealthy().all()));
  }

  private Json watch(Params params) throws IOException {
    return program.handles.open(
        handle -> {
          ServiceView view = open(params).includingUnhealthy();
          view.onChange(all -> program.tell("instances", handle, toJson(all)));
          return view;
        });
  }

  private CompletableFuture<Json> pick(Params params) {
    return whenReady(params, ServiceView::pick)
        .thenApply(
            one -> one.orElseThrow(() -> new IllegalStateException("No healthy instance is known")))
        .thenCompose(one -> one.directAddress().thenApply(known -> withAddress(one)));
  }

  private Json forward(Params params) throws IOException {
    program.handles.checkRoom();
    int port = params.optionalInteger("port").orElse(0);
    ServiceView view = open(params);
    try {
      Forwarding forwarding = view.forward(port);
      Subscription both =
          () -> {
            forwarding.close();
            view.close();
          };
      return program.handles.open(handle -> both).put("port", forwarding.address().getPort());
    } catch (IOException | RuntimeException e) {
      view.close();
      throw e;
    }
  }

  private <T> CompletableFuture<T> whenReady(Params params, Function<ServiceView, T> reader) {
    keep(params.optionalText("name"));
    ServiceView view = open(params);
    return view.whenReady()
        .thenApply(ready -> reader.apply(view))
        .whenComplete((result, failure) -> view.close());
  }

  /** Makes that view the latest. */
  private void keep(Optional<String> name) {
    kept.put(name, kept.getOrPut(name, () -> find(name)));
  }

  /** Returns a view that the caller is to close. */
  private ServiceView open(Params params) {
    ServiceView view = find(params.optionalText("name"));
    try {
      for (Map.Entry<String, String> attribute : params.textsByKey("where").entrySet()) {
        view = view.where(attribute.getKey(), attribute.getValue());
      }
      return view;
    } catch (RuntimeException e) {
      view.close();
      throw e;
    }
  }

  private ServiceView find(Optional<String> name) {
    return name.map(Services.on(node)::find).orElseGet(Services.on(node)::findAll);
  }

  private static Json withAddress(ServiceInstance instance) {
    InetSocketAddress address =
        instance
            .address()
            .orElseThrow(
                () -> new IllegalStateException("Neither IP nor the mesh leads to " + instance));
    return new Json()
        .put("address", address.getAddress().getHostAddress())
        .put("port", address.getPort())
        .put("instance", JsonForms.of(instance));
  }

  private static Json toJson(List<ServiceInstance> instances) {
    return new Json().put("instances", instances.stream().map(JsonForms::of).toList());
  }
}
