package dev.earshot.mail.store;

import dev.earshot.NodeId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Room that authors share. Any of them may fill it, and must then give way to those who have less.
 * The newest mail gives way first, so a flood in an author's name leaves its earlier mail alone.
 */
final class FairShares {
  private static final class Account {
    final NodeId author;
    final NavigableSet<Copy> copies = new TreeSet<>(Comparator.comparingLong(Copy::order));
    long used;

    Account(NodeId author) {
      this.author = author;
    }
  }

  private final long capacity;
  private final Map<NodeId, Account> accounts = new HashMap<>();
  private final NavigableSet<Account> byUse =
      new TreeSet<>(
          Comparator.<Account>comparingLong(account -> account.used)
              .thenComparing(account -> account.author));
  private long used;

  FairShares(long capacity) {
    this.capacity = capacity;
  }

  /** Adds the copy and returns those that it displaces, or returns null and changes nothing. */
  @Nullable List<Copy> admit(Copy copy) {
    Account own = accounts.get(copy.envelope.author);
    long wanted = (own == null ? 0 : own.used) + copy.cost();
    List<Copy> displaced = new ArrayList<>();
    while (used + copy.cost() > capacity) {
      if (byUse.isEmpty() || byUse.last().used <= wanted) {
        displaced.forEach(this::add);
        return null;
      }
      Copy newest = byUse.last().copies.last();
      remove(newest);
      displaced.add(newest);
    }
    add(copy);
    return displaced;
  }

  private void add(Copy copy) {
    Account account = accounts.computeIfAbsent(copy.envelope.author, Account::new);
    account.copies.add(copy);
    charge(account, copy.cost());
  }

  /** Removes the copy, if it is here. */
  void remove(Copy copy) {
    Account account = accounts.get(copy.envelope.author);
    if (account != null && account.copies.remove(copy)) {
      charge(account, -copy.cost());
    }
  }

  private void charge(Account account, int cost) {
    byUse.remove(account);
    account.used += cost;
    used += cost;
    if (account.copies.isEmpty()) {
      accounts.remove(account.author);
    } else {
      byUse.add(account);
    }
  }

  long used() {
    return used;
  }
}
