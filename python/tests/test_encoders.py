import numpy as np
import pytest

import lincirc


def elements(field, shape):
    random = np.random.default_rng(1)
    values = [int.from_bytes(random.bytes(40)) % field.order for _ in range(np.prod(shape))]
    return np.array(values, dtype=object).reshape(shape)


@pytest.mark.parametrize("field", [2, 3, "2^8", "babybear", "goldilocks", "bn254"])
def test_an_encoder_gives_what_the_netlists_do(field):
    plan = lincirc.code(96, 40, field=field, method="sparse", security=10, edition=3)
    key = plan.keygen()
    encoder = plan.encoder(key=key)
    code, dual = plan.build_with_dual(key=key)
    for run, netlist in [
        (encoder.encode, code),
        (encoder.encode_dual, dual),
        (encoder.syndrome, plan.build_syndrome(key=key)),
    ]:
        rows = elements(plan.field, (19, netlist.inputs["x"]))
        expected = netlist.eval(x=rows)["y"]
        assert np.array_equal(run(rows), expected)
        assert np.array_equal(run(rows[3].tolist()), expected[3])


def test_the_map_and_its_transpose_are_products_by_the_matrix():
    plan = lincirc.luof(50, 30, field=251, method="sparse", key="seeded", security=10, edition=3)
    matrix, encoder = plan.build().matrix().astype(int), plan.encoder()
    x, y = (elements(plan.field, (4, width)).astype(int) for width in (50, 30))
    assert np.array_equal(encoder.apply(x), x @ matrix.T % 251)
    assert np.array_equal(encoder.apply_transposed(y), y @ matrix % 251)
    assert isinstance(encoder, lincirc.Encoder)


def test_each_bit_of_a_block_is_a_row_of_its_own():
    encoder = lincirc.code(600, 300, method="sparse", key="seeded", edition=3).encoder()
    blocks = np.random.default_rng(2).integers(256, size=(2, 600, 16), dtype=np.uint8)
    syndromes = encoder.syndrome(blocks, blocks=True)
    for given, found in zip(blocks, syndromes, strict=True):
        assert np.array_equal(encoder.syndrome(np.unpackbits(given, axis=1).T), np.unpackbits(found, axis=1).T)
    assert np.array_equal(encoder.syndrome(blocks[0].view(np.uint64), blocks=True), syndromes[0].view(np.uint64))


def test_erasures_are_filled_and_errors_are_refused():
    plan = lincirc.code(24, 8, field="babybear", edition=3)
    key, message = plan.keygen(), list(range(1, 9))
    encoder, netlist = plan.encoder(key=key), plan.build()
    word = encoder.encode(message).tolist()
    word[2] = word[20] = 0
    for decode in [encoder.decode, lambda word, erased: netlist.decode(word, erased, key=key)]:
        assert list(decode(word, [2, 20])) == message
        with pytest.raises(lincirc.Error, match="codeword"):
            decode(word, [2])
        with pytest.raises(lincirc.Error, match="do not determine"):
            decode(word, range(17))


def test_what_an_encoder_cannot_take_is_refused():
    plan = lincirc.luof(8, 4, field=251, edition=3)
    encoder = plan.encoder(key=plan.keygen())
    for call in [
        plan.encoder,
        lincirc.hash(8, 4, t=4, key="seeded", edition=3).encoder,
        lambda: encoder.encode([0] * 8),
        lambda: encoder.apply([0] * 7),
        lambda: encoder.apply([251] * 8),
        lambda: encoder.apply(np.zeros((8, 2), np.uint64), blocks=True),
        lambda: encoder.apply(np.zeros((8, 3), np.uint64), blocks=True),
    ]:
        with pytest.raises(lincirc.Error):
            call()
