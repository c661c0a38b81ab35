"""Greets every other greeter in the network, and answers their greetings.

Usage: python3 greeter.py earshot gateway [OPTION...]
"""

import itertools
import json
import subprocess
import sys

gateway = subprocess.Popen(
    sys.argv[1:] or ["earshot", "gateway"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
)
ids = itertools.count(1)
waiting = {}
greeted = set()


def write(**message):
    gateway.stdin.write(json.dumps({"jsonrpc": "2.0", **message}).encode() + b"\n")
    gateway.stdin.flush()


def call(method, then=None, **params):
    """Calls a method, and later passes its result to `then`."""
    number = next(ids)
    waiting[number] = then
    write(id=number, method=method, params=params)


def start(me):
    greeted.add(me["id"])
    call("onRequest", topic="greet")
    call("publish", key="greeter", value="Python")
    call("watch", key="greeter")


def greet(peer):
    greeted.add(peer)
    call("request", lambda answer: print(f"{peer}: {answer['text']}", flush=True),
         to=peer, topic="greet", text="Hello from Python")


call("whenReady", start)
try:
    for line in gateway.stdout:
        message = json.loads(line)
        method, params = message.get("method"), message.get("params")
        if method == "answer":
            write(id=message["id"], result={"text": f"Python heard: {params['text']}"})
        elif method == "matches":
            for peer in {match["origin"] for match in params["matches"]} - greeted:
                greet(peer)
        elif method is None:
            then = waiting.pop(message["id"], None)
            if "error" in message:
                print(message["error"]["message"], file=sys.stderr)
            elif then:
                then(message["result"])
except KeyboardInterrupt:
    gateway.stdin.close()  # The node says goodbye.
sys.exit(gateway.wait())
