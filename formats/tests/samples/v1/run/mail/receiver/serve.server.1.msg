{
  "checksum": "7a211d70",
  "format": "lincirc-message",
  "from": "server.1",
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
    "w": "9247"
  },
  "version": 1
}
