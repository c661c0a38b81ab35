package dev.earshot.cli.gateway;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.cli.common.Json;
import dev.earshot.cli.common.JsonForms;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The methods for offers, lookups and watches. */
final class OfferMethods {
  private static final String QUERY =
      "key? keys? any? hops? limit? timeout? maxAge? staleness? includingAbsent?";

  private OfferMethods() {}

  static void addTo(Methods methods, Earshot node, Program program) {
    methods.add(
        "publish",
        "key? keys? value score? maxAge?",
        params -> program.handles.open(handle -> node.publish(offer(params))));
    methods.addAsync(
        "lookup",
        QUERY,
        params ->
            node.search(query(params))
                .thenApply(found -> toJson(found.matches()).put("complete", found.isComplete())));
    methods.add(
        "watch",
        QUERY,
        params ->
            program.handles.open(
                handle ->
                    node.watch(
                        query(params), all -> program.tell("matches", handle, toJson(all)))));
  }

  private static Offer offer(Params params) {
    Offer offer = Offer.of(Set.copyOf(keys(params)), params.text("value"));
    offer = params.number("score").map(offer::withScore).orElse(offer);
    return params.seconds("maxAge").map(offer::withMaxAge).orElse(offer);
  }

  private static Query query(Params params) {
    String[] keys = keys(params).toArray(String[]::new);
    Query query = params.flag("any") ? Query.anyOf(keys) : Query.of(keys);
    query = params.optionalInteger("hops").map(query::withHops).orElse(query);
    query = params.optionalInteger("limit").map(query::withLimit).orElse(query);
    query = params.seconds("timeout").map(query::withTimeout).orElse(query);
    query = params.seconds("maxAge").map(query::withMaxAge).orElse(query);
    query = params.seconds("staleness").map(query::withStaleness).orElse(query);
    return params.flag("includingAbsent") ? query.includingAbsent() : query;
  }

  private static List<String> keys(Params params) {
    List<String> keys =
        Stream.concat(params.optionalText("key").stream(), params.texts("keys").stream()).toList();
    if (keys.isEmpty()) {
      throw new IllegalArgumentException("Give the parameter key or keys");
    }
    return keys;
  }

  private static Json toJson(List<Match> matches) {
    return new Json().put("matches", matches.stream().map(JsonForms::of).toList());
  }
}
