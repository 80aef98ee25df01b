# Transports, and PipeWire.

on_stacks(transport system)
