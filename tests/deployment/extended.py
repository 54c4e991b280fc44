"""The app as a Dash developer might extend it. Run with `--port N`."""

import sys

from dash import ALL, Input, Output, State, callback, dcc, html

from hantadash.web.app import create_app
from hantadash.web.server import serving
from hantadash.web.state.links import read_view

app = create_app()
app.layout = [
    *app.layout,
    *(html.P(id=name) for name in ("mine", "echo")),
    *(html.P(id={"row": row}, title=f"Row {row}") for row in range(2)),
    dcc.Graph(id="graph"),
]
app.clientside_callback("(text) => text", Output("echo", "children"), Input("mine", "children"))


@callback(Output("mine", "children"), Input("view", "data"))
def capacity(state):
    return f"K = {read_view(state).scenario.capacity:g}"


@app.callback(
    Output("graph", "figure"),
    Output({"row": ALL}, "children"),
    Input("view", "data"),
    State({"row": ALL}, "title"),
)
def bar(state, titles):
    return {"data": [{"type": "bar", "y": [read_view(state).scenario.capacity]}]}, titles


if __name__ == "__main__":
    serving.run_waitress(app.server, serving._listen("127.0.0.1", int(sys.argv[-1])))
