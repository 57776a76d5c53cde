#include "core/solver/iterate.h"

#include "core/basis/series.h"

#include <stdlib.h>
#include <string.h>

/* Enough for most small problems never to grow. */
enum {
    FIRST_PIECES = 15,
    FIRST_DATA = 80
};

/* One block holds the parameters, knots, data and pieces, in that order. */
static bool make_room(hv_iterate *iterate, const hv_model *model, size_t pieces, size_t data)
{
    if (iterate->parameters && pieces <= iterate->room_for_pieces && data <= iterate->room_for_data)
        return true;
    hv_iterate grown = *iterate;
    if (pieces >= iterate->room_for_pieces)
        grown.room_for_pieces = pieces + pieces / 2 + FIRST_PIECES;
    if (data >= iterate->room_for_data)
        grown.room_for_data = data + data / 2 + FIRST_DATA;
    size_t doubles = model->n_parameters + grown.room_for_pieces + 1 + grown.room_for_data;
    grown.parameters = malloc(doubles * sizeof(double) + grown.room_for_pieces * sizeof(hv_piece));
    if (!grown.parameters)
        return false;
    grown.knots = grown.parameters + model->n_parameters;
    grown.data = grown.knots + grown.room_for_pieces + 1;
    grown.pieces = (hv_piece *)(void *)(grown.parameters + doubles);
    if (iterate->parameters) {
        memcpy(grown.parameters, iterate->parameters,
               (model->n_parameters + iterate->n_pieces + 1) * sizeof(double));
        memcpy(grown.data, iterate->data, iterate->n_data * sizeof(double));
        memcpy(grown.pieces, iterate->pieces, iterate->n_pieces * sizeof(hv_piece));
    }
    hv_iterate_swap(iterate, &grown);
    hv_iterate_free(&grown);
    return true;
}

bool hv_iterate_begin(hv_iterate *iterate, const hv_model *model, double from,
                      const double *parameters)
{
    iterate->n_pieces = 0;
    iterate->n_data = 0;
    if (!make_room(iterate, model, 0, 0))
        return false;
    iterate->knots[0] = from;
    for (size_t j = 0; j < model->n_parameters; j++)
        iterate->parameters[j] = parameters[j];
    return true;
}

double *hv_iterate_append(hv_iterate *iterate, const hv_model *model, hv_piece piece, double to)
{
    size_t size = hv_piece_size(model, piece.terms);
    if (!make_room(iterate, model, iterate->n_pieces + 1, iterate->n_data + size))
        return NULL;
    piece.data = iterate->n_data;
    iterate->pieces[iterate->n_pieces++] = piece;
    iterate->knots[iterate->n_pieces] = to;
    iterate->n_data += size;
    return memset(iterate->data + piece.data, 0, size * sizeof(double));
}

bool hv_iterate_copy(hv_iterate *copy, const hv_model *model, const hv_iterate *original)
{
    copy->n_pieces = 0;
    copy->n_data = 0;
    if (!make_room(copy, model, original->n_pieces, original->n_data))
        return false;
    copy->n_pieces = original->n_pieces;
    copy->n_data = original->n_data;
    memcpy(copy->parameters, original->parameters,
           (model->n_parameters + original->n_pieces + 1) * sizeof(double));
    memcpy(copy->data, original->data, original->n_data * sizeof(double));
    memcpy(copy->pieces, original->pieces, original->n_pieces * sizeof(hv_piece));
    return true;
}

void hv_iterate_swap(hv_iterate *a, hv_iterate *b)
{
    hv_iterate held = *a;
    *a = *b;
    *b = held;
}

void hv_iterate_free(hv_iterate *iterate)
{
    free(iterate->parameters);
    *iterate = (hv_iterate){0};
}

size_t hv_iterate_find(const hv_iterate *iterate, double x)
{
    size_t low = 0;
    size_t high = iterate->n_pieces - 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (x <= iterate->knots[middle + 1])
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

void hv_iterate_evaluate(const hv_iterate *iterate, const hv_model *model, size_t piece,
                         double offset, double *values)
{
    size_t terms = iterate->pieces[piece].terms;
    const double *data = iterate->data + iterate->pieces[piece].data;
    for (size_t i = 0; i < model->n_states; i++)
        hv_series_evaluate(model->options.basis, model->states[i].order, terms,
                           data + hv_state_offset(model, i, terms), hv_piece_width(iterate, piece),
                           offset, values + model->states[i].first_slot);
}
