// Sends events to Python. Streamlit merges quick changes and repeats old ones, so each event has a number, and is sent
// with every later one until Python says that it has heard it. The other end is maps/inbox.py.

export class Outbox {
  constructor() {
    Object.assign(this, { sender: Math.random().toString(36).slice(2), sent: 0, unheard: [] });
  }

  /** `inbox` is null when the page does not listen. Its channel changes when the server starts a new session. */
  connect(inbox, post) {
    const heard = inbox?.sender === this.sender ? inbox.heard : 0;
    this.unheard = inbox?.channel === this.inbox?.channel ? this.unheard.filter(({ number }) => number > heard) : [];
    Object.assign(this, { inbox, post });
  }

  send(event) {
    if (!this.inbox) return;
    this.sent += 1;
    this.unheard = [...this.unheard, { ...event, number: this.sent }];
    this.post({ channel: this.inbox.channel, sender: this.sender, events: this.unheard });
  }
}
