from dash import dcc, html

from hantadash.web.layout.prerender import prerendered


def test_fixed_runs_become_escaped_html_and_what_dash_fills_stays():
    label = html.Label("a < b", htmlFor='x"y', className="c", hidden=True)
    body, graph = html.Div(id="body-one"), dcc.Graph()
    first, inner, last = prerendered(
        html.Div([label, html.Br(hidden=False), html.P(body), graph])
    ).children
    written = '<label class="c" hidden="" for="x&quot;y">a &lt; b</label><br>'
    assert (getattr(first, "data-baked"), inner.children, last) == (written, [body], graph)
