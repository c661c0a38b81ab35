package dev.earshot.dnssd.mdns;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.DClass;
import org.xbill.DNS.Name;
import org.xbill.DNS.PTRRecord;
import org.xbill.DNS.Record;
import org.xbill.DNS.Type;

/** The records for which this host answers on one link, and when each was last multicast. */
final class Zone {
  private static final Name ALL_TYPES = Name.fromConstantString("_services._dns-sd._udp.local.");
  private static final long LONG_AGO = Long.MIN_VALUE / 2;

  private final Map<Name, Announcement> byName = new LinkedHashMap<>();
  private final Map<Name, Announcement> byHost = new HashMap<>();
  private final Map<Record, Long> multicastAt = new HashMap<>();

  void put(Announcement announcement) {
    remove(announcement.name());
    byName.put(announcement.name(), announcement);
    byHost.put(announcement.host(), announcement);
  }

  void remove(Name name) {
    Announcement old = byName.remove(name);
    if (old != null) {
      byHost.remove(old.host());
      old.records().forEach(multicastAt::remove);
      multicastAt.remove(old.typesOf(old.name()));
      multicastAt.remove(old.typesOf(old.host()));
    }
  }

  @Nullable Announcement get(Name name) {
    return byName.get(name);
  }

  /** Returns the instance to which a record of that name would belong. */
  @Nullable Announcement ownerOf(Record data) {
    Name name = data instanceof PTRRecord pointer ? pointer.getTarget() : data.getName();
    return byName.getOrDefault(name, byHost.get(name));
  }

  /** Returns this host's own copy of a record, which has the true TTL. */
  @Nullable Record own(Record data) {
    Announcement owner = ownerOf(data);
    List<Record> candidates =
        owner == null || data.getType() == Type.NSEC
            ? answersTo(new Question(data.getName(), data.getType()), false)
            : owner.records();
    return candidates.stream().filter(data::equals).findFirst().orElse(null);
  }

  List<Record> answersTo(Question question) {
    return answersTo(question, true);
  }

  long sinceMulticast(Record data, long now) {
    return now - multicastAt.getOrDefault(data, LONG_AGO);
  }

  void noteMulticast(Record data, long now) {
    multicastAt.put(data, now);
  }

  private List<Record> answersTo(Question question, boolean withInstances) {
    Name name = question.name();
    boolean isAny = question.type() == Type.ANY;
    Announcement owner = byName.getOrDefault(name, byHost.get(name));
    if (owner != null) {
      List<Record> found =
          owner.records().stream()
              .filter(data -> data.getName().equals(name))
              .filter(data -> isAny || data.getType() == question.type())
              .toList();
      return found.isEmpty() ? List.of(owner.typesOf(name)) : found;
    }
    if (!isAny && question.type() != Type.PTR) {
      return List.of();
    }
    Stream<PTRRecord> pointers = byName.values().stream().map(Announcement::pointer);
    if (name.equals(ALL_TYPES)) {
      return pointers
          .map(Record::getName)
          .distinct()
          .<Record>map(type -> new PTRRecord(name, DClass.IN, Announcement.OTHER_TTL, type))
          .toList();
    }
    return withInstances
        ? List.copyOf(pointers.filter(pointer -> pointer.getName().equals(name)).toList())
        : List.of();
  }
}
