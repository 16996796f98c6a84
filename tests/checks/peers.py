"""A gRPC health server or a WebSocket server, from their usual libraries. Usage: peers.py KIND ADDRESS [PEM]"""

import sys
from concurrent.futures import ThreadPoolExecutor


def serve_grpc(address, pem=None):
    import grpc
    from grpc_health.v1 import health, health_pb2, health_pb2_grpc

    states = health.HealthServicer()
    states.set("shop.Orders", health_pb2.HealthCheckResponse.SERVING)
    states.set("shop.Billing", health_pb2.HealthCheckResponse.NOT_SERVING)
    server = grpc.server(ThreadPoolExecutor(2))
    health_pb2_grpc.add_HealthServicer_to_server(states, server)
    if pem:
        server.add_secure_port(address, grpc.ssl_server_credentials([(pem.encode(), pem.encode())]))
    else:
        server.add_insecure_port(address)
    server.start()
    server.wait_for_termination()


def serve_websocket(address):
    from websockets.sync.server import serve

    def admit(connection, request):
        if request.path == "/private" and request.headers.get("Authorization") != "Bearer s3cret":
            return connection.respond(401, "Who are you?")

    def talk(socket):
        socket.send("welcome")
        for message in socket:
            if message == "bye":
                return
            socket.send(message.upper())

    host, port = address.split(":")
    serve(talk, host, int(port), process_request=admit).serve_forever()


{"grpc": serve_grpc, "websocket": serve_websocket}[sys.argv[1]](*sys.argv[2:])
