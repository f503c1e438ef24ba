"""The interactive map.

Start at `pane.MapPane`, which holds the tools and follows the document. `view` takes the mouse and
the keyboard, `targets` finds what is under the pointer, `drags` carries out a drag, and `canvas`
paints. What is drawn comes from `engine.presentation.network_map`.
"""
