{
  "checksum": "f94a1c6b",
  "format": "lincirc-message",
  "from": "server.0",
  "origins": {
    "receiver": "c60ede2710b2a0a12e88b59962c2ca39",
    "sender": "98fb6f394fa1601f72761f41546206fd"
  },
  "protocol": "e46c034e999ec382ce8e955d5e1f4cfa",
  "query": 0,
  "run": "",
  "step": "serve",
  "to": "receiver",
  "values": {
    "w": "2379"
  },
  "version": 1
}
