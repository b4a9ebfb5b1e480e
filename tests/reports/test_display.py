import base64
import io
from dataclasses import replace

from IPython.core.formatters import DisplayFormatter
from PIL import Image

from eelpath.environments import load_scene
from eelpath.missions import evaluate


def test_records_show_as_a_picture_and_plain_text():
    name = r"<b>$\nonsense$"
    scene = replace(load_scene("thesis-1"), name=name)
    for record in (scene, evaluate(scene, scene.stops)):
        shown, _ = DisplayFormatter().format(record)
        assert set(shown) == {"image/png", "text/plain"}
        assert "<b>$" in shown["text/plain"]
        assert (
            len(Image.open(io.BytesIO(base64.b64decode(shown["image/png"]))).getcolors(2**24)) > 50
        )
